import { QueryClientProvider } from '@tanstack/react-query';
import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { BrowserRouter, Route, Routes } from 'react-router';
import { queryClient } from './api/queries.ts';
import { adoptStoredToken } from './api/session.ts';
import { PlacePage } from './assembly/place-page.tsx';
import { FilesPage } from './browse/files.tsx';
import { CommitPage, HistoryPage } from './changes/history.tsx';
import { ProposalPage } from './changes/proposal.tsx';
import { ProposalsPage } from './changes/proposals.tsx';
import { UploadPage } from './changes/upload.tsx';
import { MendButtons } from './components/diagnostic-table.tsx';
import { Frame } from './components/frame.tsx';
import { NotFoundPage } from './components/not-found.tsx';
import { AccountPage } from './pages/account.tsx';
import { AdminPage } from './pages/admin.tsx';
import { ApiPage } from './pages/api.tsx';
import { FederatePage } from './pages/federate.tsx';
import { ForgotPasswordPage } from './pages/forgot-password.tsx';
import { HomePage } from './pages/home.tsx';
import { LinkPage } from './pages/link.tsx';
import { VerifyAddressPage } from './pages/mail-address.tsx';
import { Mend } from './pages/mend.tsx';
import { NewPasswordPage } from './pages/new-password.tsx';
import { ForkPage, NewRepositoryPage } from './pages/new-repository.tsx';
import { NotificationsPage } from './pages/notifications.tsx';
import { NewOrganisationPage } from './pages/organisations.tsx';
import { OwnerPage } from './pages/owner.tsx';
import { SignInPage, SignUpPage } from './pages/sign-in.tsx';
import { StartUploadPage } from './pages/start-upload.tsx';
import { StoragePage } from './pages/storage.tsx';
import { AuditsPage } from './repository/audits.tsx';
import { RepositoryFrame } from './repository/frame.tsx';
import { RepositoryLogPage } from './repository/log.tsx';
import { SettingsPage } from './repository/settings.tsx';

// If that fails, the visitor is not signed in, and the pages say so.
await adoptStoredToken().catch(() => {});

createRoot(document.getElementById('app') as HTMLElement).render(
  <StrictMode>
    <QueryClientProvider client={queryClient}>
      <BrowserRouter>
        <Routes>
          <Route element={<Frame />}>
            <Route index element={<HomePage />} />
            <Route path="-/sign-in" element={<SignInPage />} />
            <Route path="-/sign-up" element={<SignUpPage />} />
            <Route path="-/new-password" element={<NewPasswordPage />} />
            <Route path="-/account" element={<AccountPage />} />
            <Route path="-/forgot-password" element={<ForgotPasswordPage />} />
            <Route path="-/verify-address" element={<VerifyAddressPage />} />
            <Route path="-/notifications" element={<NotificationsPage />} />
            <Route path="-/new" element={<NewRepositoryPage />} />
            <Route path="-/new-organisation" element={<NewOrganisationPage />} />
            <Route path="-/admin" element={<AdminPage />} />
            <Route path="-/upload" element={<StartUploadPage />} />
            <Route path="-/link" element={<LinkPage />} />
            <Route path="-/storage/:owner" element={<StoragePage />} />
            <Route path="-/api" element={<ApiPage />} />
            <Route path="-/:unknown" element={<NotFoundPage />} />
            <Route path=":owner" element={<OwnerPage />} />
            <Route
              path=":owner/:name"
              element={
                <MendButtons value={Mend}>
                  <RepositoryFrame />
                </MendButtons>
              }
            >
              <Route index element={<FilesPage />} />
              <Route path="at/:rev/*" element={<FilesPage />} />
              <Route path="-/history" element={<HistoryPage />} />
              <Route path="-/history/:id" element={<CommitPage />} />
              <Route path="-/proposals" element={<ProposalsPage />} />
              <Route path="-/proposals/:id" element={<ProposalPage />} />
              <Route path="-/upload" element={<UploadPage />} />
              <Route path="-/federate" element={<FederatePage />} />
              <Route path="-/place" element={<PlacePage />} />
              <Route path="-/audits" element={<AuditsPage />} />
              <Route path="-/log" element={<RepositoryLogPage />} />
              <Route path="-/fork" element={<ForkPage />} />
              <Route path="-/settings" element={<SettingsPage />} />
            </Route>
            <Route path="*" element={<NotFoundPage />} />
          </Route>
        </Routes>
      </BrowserRouter>
    </QueryClientProvider>
  </StrictMode>,
);
